<?xml version="1.0" encoding="UTF-8"?>
<!-- Subscribes over UDP, and answers whichever replica notifies it, until a patch says Farewell. -->
<scenario name="follow">
  <send retrans="500"><![CDATA[
    SUBSCRIBE sip:gms@mcx.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@mcx.example.org>;tag=[pid]
    To: <sip:gms@mcx.example.org>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <sip:user-a@[local_ip]:[local_port];transport=[transport]>
    Event: xcap-diff;diff-processing=xcap-patching
    Accept: application/xcap-diff+xml
    Expires: 600
    Authorization: Bearer [token]
    Content-Type: application/resource-lists+xml
    Content-Length: [len]

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="[resource]"/></list></resource-lists>
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>

  <label id="wait"/>
  <recv request="NOTIFY" next="end" test="last">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="state"/>
      <ereg regexp=".*" search_in="msg" assign_to="message"/>
      <log message="[$message]==== [$state]"/>
      <ereg regexp="UDP ([0-9.]+):([0-9]+)" search_in="hdr" header="Via:" check_it="true" assign_to="via,host,port"/>
      <setdest host="[$host]" port="[$port]" protocol="udp"/>
      <ereg regexp="Farewell" search_in="body" assign_to="last"/>
    </action>
  </recv>
  <send next="wait"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <label id="end"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <Reference variables="via"/>
</scenario>
