<?xml version="1.0" encoding="UTF-8"?>
<mcvideo-UE-configuration xmlns="urn:3gpp:mcvideo:mcvideoUEConfig:1.0" domain="{{xml .Domain}}">
  <name>default</name>
  <common>
    <MCVIDEO-Private-Call>
      <Max-Simul-Call-Nc10>2</Max-Simul-Call-Nc10>
    </MCVIDEO-Private-Call>
    <MCVIDEO-Group-Call>
      <Max-Simul-Call-Nc4>3</Max-Simul-Call-Nc4>
      <Max-Simul-Trans-Nc5>5</Max-Simul-Trans-Nc5>
      <!-- The schema needs a group here, and one to relay. This one is nobody's. -->
      <Prioritized-MCVIDEO-Group>
        <MCVIDEO-Group-Priority>
          <MCVIDEO-Group-ID>sip:no-group@{{xml .Domain}}</MCVIDEO-Group-ID>
          <group-priority-hierarchy>0</group-priority-hierarchy>
        </MCVIDEO-Group-Priority>
      </Prioritized-MCVIDEO-Group>
    </MCVIDEO-Group-Call>
  </common>
  <on-network>
    <IPv6Preferred>false</IPv6Preferred>
    <Relay-Service>false</Relay-Service>
    <Relayed-MCVIDEO-Group>
      <MCVIDEO-Group-ID>sip:no-group@{{xml .Domain}}</MCVIDEO-Group-ID>
      <Relay-Service-Code>000000</Relay-Service-Code>
    </Relayed-MCVIDEO-Group>
  </on-network>
  <anyExt/>
</mcvideo-UE-configuration>
