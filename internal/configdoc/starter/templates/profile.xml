{{define "entry"}}<uri-entry>{{xml .ID}}</uri-entry><display-name>{{xml .Name}}</display-name>{{end}}

{{- /* A call for help goes to the selected group, and to this one if none is selected. */}}
{{- define "selected"}}<entry entry-info="UseCurrentlySelectedGroup">{{template "entry" .}}</entry>{{end}}

{{- $service := .Kind.Service -}}
<?xml version="1.0" encoding="UTF-8"?>
<{{.Kind.Root.Local}} xmlns="{{.Kind.Namespace}}" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
    XUI-URI="{{xml .User.ID}}" user-profile-index="0">
  <Name>{{xml .User.Name}}</Name>
  <Status>{{not .Disabled}}</Status>
  <ProfileName>{{xml .Template}}</ProfileName>
  <Pre-selected-indication/>
  <Common index="0">
    <UserAlias><alias-entry index="0">{{xml .User.Name}}</alias-entry></UserAlias>
    <{{$service}}UserID>{{template "entry" .User}}</{{$service}}UserID>
    {{- if and .Groups (eq $service "MCData")}}
    <GroupEmergencyAlert>{{template "selected" .Home}}</GroupEmergencyAlert>
    {{- else if .Groups}}
    <{{$service}}-group-call>
      <MaxSimultaneousCallsN6>3</MaxSimultaneousCallsN6>
      <EmergencyCall><{{$service}}GroupInitiation>{{template "selected" .Home}}</{{$service}}GroupInitiation></EmergencyCall>
      <ImminentPerilCall><{{$service}}GroupInitiation>{{template "selected" .Home}}</{{$service}}GroupInitiation></ImminentPerilCall>
      <EmergencyAlert>{{template "selected" .Home}}</EmergencyAlert>
      <Priority>10</Priority>
    </{{$service}}-group-call>
    {{- end}}
    <MissionCriticalOrganization>{{xml .Organization}}</MissionCriticalOrganization>
    <ParticipantType>{{xml .Template}}</ParticipantType>
  </Common>
  <OnNetwork index="0">
    <MaxAffiliationsN2>{{.MaxAffiliations}}</MaxAffiliationsN2>
    {{- if eq $service "MCPTT"}}
    <MCPTTGroupInfo>
      {{- range $i, $group := .Groups}}
      <entry index="{{$i}}">{{template "entry" $group}}</entry>
      {{- end}}
    </MCPTTGroupInfo>
    {{- else}}
    {{- range $i, $group := .Groups}}
    <{{$service}}GroupInfo>
      <{{$service}}-Group-ID>{{template "entry" $group}}</{{$service}}-Group-ID>
      {{- if eq $service "MCData"}}
      <GMS-App-Serv-Id><uri-entry>{{xml $.Addresses.Server}}</uri-entry></GMS-App-Serv-Id>
      <IdMS-Token-Endpoint><uri-entry>{{xml $.Addresses.Token}}</uri-entry></IdMS-Token-Endpoint>
      <GroupKMSURI><uri-entry>{{xml $.Addresses.KMS}}</uri-entry></GroupKMSURI>
      <RelativePresentationPriority>{{$i}}</RelativePresentationPriority>
      {{- end}}
    </{{$service}}GroupInfo>
    {{- end}}
    {{- end}}
    {{- if .Groups}}
    <ImplicitAffiliations><entry index="0">{{template "entry" .Home}}</entry></ImplicitAffiliations>
    {{- end}}
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="rights">
      <cp:actions>
        {{- range .Direct}}
        <{{.}}>{{index $.Rights .}}</{{.}}>
        {{- end}}
        {{- with .Later}}
        <anyExt>
          {{- range .}}
          <{{.}}>{{index $.Rights .}}</{{.}}>
          {{- end}}
        </anyExt>
        {{- end}}
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</{{.Kind.Root.Local}}>
