<group xmlns="urn:oma:xml:poc:list-service">
  <list-service uri="sip:police@example.org">
    <list><entry uri="sip:bo@example.org"/></list>
  </list-service>
</group>
