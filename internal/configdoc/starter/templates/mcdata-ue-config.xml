<?xml version="1.0" encoding="UTF-8"?>
<mcdata-UE-configuration xmlns="urn:3gpp:mcdata:mcdataUEConfig:1.0" domain="{{xml .Domain}}">
  <name>default</name>
</mcdata-UE-configuration>
