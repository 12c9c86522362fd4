#!/bin/sh
# Usage: dist.sh VERSION DIR OS/ARCH...   `make dist` runs it from the module root.
set -eu
version=$1
mkdir -p "$2"
out=$(cd "$2" && pwd)
shift 2

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
sum=sha256sum
command -v sha256sum >/dev/null || sum='shasum -a 256'

# The manual takes along every file that a page links to, so that its links work in the archive.
manual=$stage/manual
for page in *.md docs/*.md docs/*/*.md; do
	echo "$page"
	grep -o ']([^):#]*[)#]' "$page" | sed -n "s|^](\(..*\).\$|$(dirname "$page")/\1|p"
done >"$stage/linked"
while read -r path; do
	folder=$manual/$(dirname "$path")
	mkdir -p "$folder"
	cp -R "$path" "$folder"
done <"$stage/linked"
# A linked folder may hold the builder's own secrets, such as Compose's .env.
find "$manual" -type f -name .env -delete

for target; do
	os=${target%/*} arch=${target#*/}
	name=gms_${version}_${os}_$arch
	cp -R "$manual" "$stage/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$name/" ./cmd/gms
	[ "$os" != linux ] || cp deploy/systemd/gms.service "$stage/$name"
	chmod -R u=rwX,go=rX "$stage/$name"
	if [ "$os" = windows ]; then
		archive=$name.zip
		(cd "$stage" && zip -qrX "$archive" "$name")
	else
		archive=$name.tar.gz
		# Unpacked by root, the binary must not belong to whoever has the builder's user ID.
		tar -C "$stage" --owner=0 --group=0 --numeric-owner -czf "$stage/$archive" "$name"
	fi
	(cd "$stage" && $sum "$archive" >>SHA256SUMS)
	mv "$stage/$archive" "$out"
	echo "$out/$archive"
done
mv "$stage/SHA256SUMS" "$out"
