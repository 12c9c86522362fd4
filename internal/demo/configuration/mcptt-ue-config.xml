<?xml version="1.0" encoding="UTF-8"?>
<mcptt-UE-configuration xmlns="urn:3gpp:mcptt:mcpttUEConfig:1.0" domain="mcx.example.org">
  <name>mcptt-client-A-config</name>
  <common>
    <private-call>
      <Max-Simul-Call-N10>2</Max-Simul-Call-N10>
    </private-call>
    <MCPTT-Group-Call>
      <Max-Simul-Call-N4>3</Max-Simul-Call-N4>
      <Max-Simul-Trans-N5>5</Max-Simul-Trans-N5>
      <Prioritized-MCPTT-Group>
        <MCPTT-Group-Priority index="0">
          <MCPTT-Group-ID>sip:mcptt-group-a@mcx.example.org</MCPTT-Group-ID>
          <group-priority-hierarchy>7</group-priority-hierarchy>
        </MCPTT-Group-Priority>
      </Prioritized-MCPTT-Group>
    </MCPTT-Group-Call>
  </common>
  <on-network>
    <IPv6Preferred>false</IPv6Preferred>
    <Relay-Service>true</Relay-Service>
    <Relayed-MCPTT-Group index="0">
      <MCPTT-Group-ID>sip:mcptt-group-a@mcx.example.org</MCPTT-Group-ID>
      <Relay-Service-Code>123456</Relay-Service-Code>
    </Relayed-MCPTT-Group>
  </on-network>
</mcptt-UE-configuration>
