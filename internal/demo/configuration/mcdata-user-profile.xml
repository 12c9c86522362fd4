<?xml version="1.0" encoding="UTF-8"?>
<mcdata-user-profile xmlns="urn:3gpp:ns:mcdata:user-profile:1.0"
                     xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                     XUI-URI="{{.ID}}" user-profile-index="0">
  <Name>mcdata-user-{{.Letter}}-profile</Name>
  <Status>true</Status>
  <ProfileName>User {{.Letter}} Profile</ProfileName>
  <Common index="0">
    <MCDataUserID><uri-entry>{{.ID}}</uri-entry></MCDataUserID>
    <MissionCriticalOrganization>Example Fire and Rescue</MissionCriticalOrganization>
    <ParticipantType>{{.ParticipantType}}</ParticipantType>
  </Common>
  <OnNetwork index="0">
    {{- range $i, $group := .Groups}}
    <MCDataGroupInfo>
      <MCData-Group-ID>
        <uri-entry>sip:mcdata-group-{{lower $group}}@mcx.example.org</uri-entry>
        <display-name>MCData Group {{$group}}</display-name>
      </MCData-Group-ID>
      <GMS-App-Serv-Id><uri-entry>{{html $.BaseURL}}</uri-entry></GMS-App-Serv-Id>
      <IdMS-Token-Endpoint><uri-entry>https://idms.mcx.example.org/token</uri-entry></IdMS-Token-Endpoint>
      <GroupKMSURI><uri-entry>https://kms.mcx.example.org</uri-entry></GroupKMSURI>
      <RelativePresentationPriority>{{$i}}</RelativePresentationPriority>
    </MCDataGroupInfo>
    {{- end}}
    <ImplicitAffiliations>
      <entry index="0"><uri-entry>sip:mcdata-group-a@mcx.example.org</uri-entry></entry>
    </ImplicitAffiliations>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="rights">
      <cp:actions>
        <allow-transmit-data>true</allow-transmit-data>
        <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
        <allow-regroup>{{.Regroups}}</allow-regroup>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcdata-user-profile>
