<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcvideoServiceConfig:1.0">
  <service-configuration-params domain="{{xml .Domain}}">
    <common>
      <min-length-alias>2</min-length-alias>
    </common>
    <on-network>
      {{- template "signalling-protection"}}
      {{- template "resource-priorities"}}
    </on-network>
  </service-configuration-params>
</service-configuration-info>
