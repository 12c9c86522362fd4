<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcdataServiceConfig:1.0">
  <service-configuration-params domain="{{xml .Domain}}">
    <on-network>
      {{- template "signalling-protection"}}
      <file-availability>
        <default-file-availability>3600</default-file-availability>
      </file-availability>
      <anyExt>
      {{- template "resource-priorities"}}
      </anyExt>
    </on-network>
  </service-configuration-params>
</service-configuration-info>
