<?xml version="1.0" encoding="UTF-8"?>
<mcptt-UE-configuration xmlns="urn:3gpp:mcptt:mcpttUEConfig:1.0" domain="{{xml .Domain}}">
  <name>default</name>
  <common>
    <private-call>
      <Max-Simul-Call-N10>2</Max-Simul-Call-N10>
    </private-call>
    <MCPTT-Group-Call>
      <Max-Simul-Call-N4>3</Max-Simul-Call-N4>
      <Max-Simul-Trans-N5>5</Max-Simul-Trans-N5>
      <!-- The schema needs a group here. This one is nobody's. -->
      <Prioritized-MCPTT-Group>
        <MCPTT-Group-Priority index="0">
          <MCPTT-Group-ID>sip:no-group@{{xml .Domain}}</MCPTT-Group-ID>
          <group-priority-hierarchy>0</group-priority-hierarchy>
        </MCPTT-Group-Priority>
      </Prioritized-MCPTT-Group>
    </MCPTT-Group-Call>
  </common>
  <on-network>
    <IPv6Preferred>false</IPv6Preferred>
    <Relay-Service>false</Relay-Service>
  </on-network>
</mcptt-UE-configuration>
