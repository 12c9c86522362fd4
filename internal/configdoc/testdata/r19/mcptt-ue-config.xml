<?xml version="1.0"?>
<mcptt-UE-configuration xmlns="urn:3gpp:mcptt:mcpttUEConfig:1.0" domain="example.org">
  <mcptt-UE-id index="0">
    <Instance-ID-URN>urn:uuid:1</Instance-ID-URN>
    <IMEI-range index="0">
      <TAC>35000001</TAC>
      <SNR>000007</SNR>
      <SNR-range index="0">
        <Low-SNR>10</Low-SNR>
        <High-SNR>20</High-SNR>
      </SNR-range>
    </IMEI-range>
  </mcptt-UE-id>
  <name xml:lang="en">Fire</name>
  <common index="0">
    <private-call>
      <Max-Simul-Call-N10>5</Max-Simul-Call-N10>
    </private-call>
    <MCPTT-Group-Call>
      <Max-Simul-Call-N4>5</Max-Simul-Call-N4>
      <Max-Simul-Trans-N5>5</Max-Simul-Trans-N5>
      <Prioritized-MCPTT-Group>
        <MCPTT-Group-Priority index="0">
          <MCPTT-Group-ID>sip:fire@example.org</MCPTT-Group-ID>
          <group-priority-hierarchy>5</group-priority-hierarchy>
        </MCPTT-Group-Priority>
      </Prioritized-MCPTT-Group>
    </MCPTT-Group-Call>
  </common>
  <on-network index="0">
    <IPv6Preferred>true</IPv6Preferred>
    <Relay-Service>true</Relay-Service>
    <Relayed-MCPTT-Group index="0">
      <MCPTT-Group-ID>sip:fire@example.org</MCPTT-Group-ID>
      <Relay-Service-Code>123456</Relay-Service-Code>
    </Relayed-MCPTT-Group>
  </on-network>
</mcptt-UE-configuration>
