<?xml version="1.0"?>
<mcvideo-UE-configuration xmlns="urn:3gpp:mcvideo:mcvideoUEConfig:1.0" domain="example.org">
  <mcvideo-UE-id index="0">
    <Instance-ID-URN>urn:uuid:1</Instance-ID-URN>
    <IMEI-range index="0">
      <TAC>35000001</TAC>
      <SNR>000007</SNR>
      <SNR-range index="0">
        <Low-SNR>10</Low-SNR>
        <High-SNR>20</High-SNR>
      </SNR-range>
    </IMEI-range>
  </mcvideo-UE-id>
  <name xml:lang="en">Fire</name>
  <common index="0">
    <MCVIDEO-Private-Call>
      <Max-Simul-Call-Nc10>5</Max-Simul-Call-Nc10>
    </MCVIDEO-Private-Call>
    <MCVIDEO-Group-Call>
      <Max-Simul-Call-Nc4>5</Max-Simul-Call-Nc4>
      <Max-Simul-Trans-Nc5>5</Max-Simul-Trans-Nc5>
      <Prioritized-MCVIDEO-Group>
        <MCVIDEO-Group-Priority>
          <MCVIDEO-Group-ID>sip:fire@example.org</MCVIDEO-Group-ID>
          <group-priority-hierarchy>5</group-priority-hierarchy>
        </MCVIDEO-Group-Priority>
      </Prioritized-MCVIDEO-Group>
    </MCVIDEO-Group-Call>
  </common>
  <on-network index="0">
    <IPv6Preferred>true</IPv6Preferred>
    <Relay-Service>true</Relay-Service>
    <Relayed-MCVIDEO-Group>
      <MCVIDEO-Group-ID>sip:fire@example.org</MCVIDEO-Group-ID>
      <Relay-Service-Code>123456</Relay-Service-Code>
    </Relayed-MCVIDEO-Group>
  </on-network>
  <anyExt/>
</mcvideo-UE-configuration>
