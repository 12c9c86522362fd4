<?xml version="1.0" encoding="UTF-8"?>
<!-- Subscribes, takes one change, refreshes and unsubscribes. It logs each NOTIFY. -->
<scenario name="life">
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
  <recv response="200" rrs="true">
    <action>
      <ereg regexp=";tag=[^;]*" search_in="hdr" header="To:" check_it="true" assign_to="tag"/>
    </action>
  </recv>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="state"/>
      <ereg regexp=".*" search_in="msg" assign_to="message"/>
      <log message="[$message]==== [$state]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <recv request="NOTIFY">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="state"/>
      <ereg regexp=".*" search_in="msg" assign_to="message"/>
      <log message="[$message]==== [$state]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <send retrans="500"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@mcx.example.org>;tag=[pid]
    To: <sip:gms@mcx.example.org>[$tag]
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    Contact: <sip:user-a@[local_ip]:[local_port];transport=[transport]>
    [routes]
    Event: xcap-diff;diff-processing=xcap-patching
    Expires: 600
    Content-Length: 0
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="state"/>
      <ereg regexp=".*" search_in="msg" assign_to="message"/>
      <log message="[$message]==== [$state]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <send retrans="500"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@mcx.example.org>;tag=[pid]
    To: <sip:gms@mcx.example.org>[$tag]
    Call-ID: [call_id]
    CSeq: 3 SUBSCRIBE
    Contact: <sip:user-a@[local_ip]:[local_port];transport=[transport]>
    [routes]
    Event: xcap-diff;diff-processing=xcap-patching
    Expires: 0
    Content-Length: 0
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="terminated" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="state"/>
      <ereg regexp=".*" search_in="msg" assign_to="message"/>
      <log message="[$message]==== [$state]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
</scenario>
