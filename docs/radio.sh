#!/usr/bin/env bash
# Usage: radio.sh HOST:PORT GROUP|ADDRESS TOKEN
# The tutorial's stand-in for a radio: it subscribes over TCP to a group, or to an address
# below the XCAP root, and prints and answers each NOTIFY.
set -eu
export LC_ALL=C # lengths are in bytes
server=$1 address=$2 token=$3
[[ $address == */* ]] || address=org.openmobilealliance.groups/global/byGroupID/$address
exec 3<>"/dev/tcp/${server%:*}/${server##*:}"

list="<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'><list>
<entry uri='$address'/>
</list></resource-lists>"
printf '%s\r\n' \
	"SUBSCRIBE sip:gms@$server SIP/2.0" \
	"Via: SIP/2.0/TCP radio.invalid;branch=z9hG4bK$$-$RANDOM" \
	"Max-Forwards: 70" \
	"From: <sip:radio@radio.invalid>;tag=$$" \
	"To: <sip:gms@$server>" \
	"Call-ID: $$-$RANDOM" \
	"CSeq: 1 SUBSCRIBE" \
	"Contact: <sip:radio@radio.invalid;transport=tcp>" \
	"Event: xcap-diff" \
	"Authorization: Bearer $token" \
	"Content-Type: application/resource-lists+xml" \
	"Content-Length: ${#list}" \
	"" >&3
printf '%s' "$list" >&3

while read -r start <&3; do
	echoed='' length=0 body=''
	while read -r header <&3 && [ "$header" != $'\r' ]; do
		case $header in
		Via:* | From:* | To:* | Call-ID:* | CSeq:*) echoed+=$header$'\n' ;;
		Content-Length:*) length=${header//[!0-9]/} ;;
		Warning:*) echo "$header" ;;
		esac
	done
	[ "$length" = 0 ] || IFS= read -r -d '' -n "$length" body <&3
	printf '%s\n%s\n' "${start%$'\r'}" "$body"
	case $start in
	NOTIFY*) printf 'SIP/2.0 200 OK\r\n%sContent-Length: 0\r\n\r\n' "$echoed" >&3 ;;
	esac
done
