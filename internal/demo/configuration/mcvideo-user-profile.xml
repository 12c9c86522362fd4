<?xml version="1.0" encoding="UTF-8"?>
<mcvideo-user-profile xmlns="urn:3gpp:ns:mcvideo:user-profile:1.0"
                      xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                      XUI-URI="{{.ID}}" user-profile-index="0">
  <Name>mcvideo-user-{{.Letter}}-profile</Name>
  <Status>true</Status>
  <ProfileName>User {{.Letter}} Profile</ProfileName>
  <Common index="0">
    <MCVideoUserID><uri-entry>{{.ID}}</uri-entry></MCVideoUserID>
    <MissionCriticalOrganization>Example Fire and Rescue</MissionCriticalOrganization>
    <ParticipantType>{{.ParticipantType}}</ParticipantType>
  </Common>
  <OnNetwork index="0">
    {{- range $i, $group := .Groups}}
    <MCVideoGroupInfo>
      <MCVideo-Group-ID>
        <uri-entry>sip:mcvideo-group-{{lower $group}}@mcx.example.org</uri-entry>
        <display-name>MCVideo Group {{$group}}</display-name>
      </MCVideo-Group-ID>
      <GMS-Serv-Id><uri-entry>{{html $.BaseURL}}</uri-entry></GMS-Serv-Id>
      <IdMS-Token-Endpoint><uri-entry>https://idms.mcx.example.org/token</uri-entry></IdMS-Token-Endpoint>
      <RelativePresentationPriority>{{$i}}</RelativePresentationPriority>
      <GroupKMSURI><uri-entry>https://kms.mcx.example.org</uri-entry></GroupKMSURI>
    </MCVideoGroupInfo>
    {{- end}}
    <ImplicitAffiliations>
      <entry index="0"><uri-entry>sip:mcvideo-group-a@mcx.example.org</uri-entry></entry>
    </ImplicitAffiliations>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="rights">
      <cp:actions>
        <allow-private-call>true</allow-private-call>
        <allow-emergency-group-call>true</allow-emergency-group-call>
        <allow-imminent-peril-call>true</allow-imminent-peril-call>
        <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
        <allow-regroup>{{.Regroups}}</allow-regroup>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcvideo-user-profile>
