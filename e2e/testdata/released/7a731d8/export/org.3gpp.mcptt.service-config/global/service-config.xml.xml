<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="mcx.example.org">
    <common>
      <min-length-alias>9</min-length-alias>
      <broadcast-group>
        <num-levels-group-hierarchy>1</num-levels-group-hierarchy>
        <num-levels-user-hierarchy>1</num-levels-user-hierarchy>
      </broadcast-group>
    </common>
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
