<?xml version="1.0" encoding="UTF-8"?>
<mcdata-UE-configuration xmlns="urn:3gpp:mcdata:mcdataUEConfig:1.0" domain="mcx.example.org">
  <name>mcdata-client-config</name>
</mcdata-UE-configuration>
