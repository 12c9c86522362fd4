<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="mcx.example.org">
    <common>
      <min-length-alias>2</min-length-alias>
      <broadcast-group>
        <num-levels-group-hierarchy>1</num-levels-group-hierarchy>
        <num-levels-user-hierarchy>1</num-levels-user-hierarchy>
      </broadcast-group>
    </common>
    {{- if not .TablesOnly}}
    <on-network>
      <fc-timers-counters>
        <T1-end-of-rtp-media>PT4S</T1-end-of-rtp-media>
        <T3-stop-talking-grace>PT3S</T3-stop-talking-grace>
        <T7-floor-idle>PT2S</T7-floor-idle>
        <T8-floor-revoke>PT1S</T8-floor-revoke>
        <T11-end-of-RTP-dual>PT4S</T11-end-of-RTP-dual>
        <T12-stop-talking-dual>PT30S</T12-stop-talking-dual>
        <T15-conversation>PT30S</T15-conversation>
        <T16-map-group-to-bearer>PT1S</T16-map-group-to-bearer>
        <T17-unmap-group-to-bearer>PT1S</T17-unmap-group-to-bearer>
        <T20-floor-granted>PT1S</T20-floor-granted>
        <T55-connect>PT2S</T55-connect>
        <T56-disconnect>PT2S</T56-disconnect>
        <C7-floor-idle>10</C7-floor-idle>
        <C17-unmap-group-to-bearer>3</C17-unmap-group-to-bearer>
        <C20-floor-granted>3</C20-floor-granted>
        <C55-connect>3</C55-connect>
        <C56-disconnect>3</C56-disconnect>
      </fc-timers-counters>
      {{- template "signalling-protection"}}
      {{- template "resource-priorities"}}
    </on-network>
    {{- end}}
    <off-network>
      <emergency-call>
        <private-cancel-timeout>PT5S</private-cancel-timeout>
        <group-time-limit>PT5S</group-time-limit>
      </emergency-call>
      <private-call>
        <hang-time>PT5S</hang-time>
        <max-duration-with-floor-control>PT1M</max-duration-with-floor-control>
      </private-call>
      <num-levels-priority-hierarchy>4</num-levels-priority-hierarchy>
      <transmit-time>
        <time-limit>PT1M</time-limit>
        <time-warning>PT50S</time-warning>
      </transmit-time>
      <hang-time-warning>PT4S</hang-time-warning>
      <default-prose-per-packet-priority>
        <mcptt-private-call-signalling>1</mcptt-private-call-signalling>
        <mcptt-private-call-media>1</mcptt-private-call-media>
        <mcptt-emergency-private-call-signalling>8</mcptt-emergency-private-call-signalling>
        <mcptt-emergency-private-call-media>8</mcptt-emergency-private-call-media>
      </default-prose-per-packet-priority>
      <allow-log-metadata>true</allow-log-metadata>
    </off-network>
  </service-configuration-params>
</service-configuration-info>
