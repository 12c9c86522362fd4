<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="{{xml .Domain}}">
    {{- template "mcptt-common"}}
    <on-network>
      {{- template "floor-control"}}
      {{- template "signalling-protection"}}
      {{- template "resource-priorities"}}
    </on-network>
    {{- template "mcptt-off-network"}}
  </service-configuration-params>
</service-configuration-info>
