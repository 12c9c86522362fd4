package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// forDevices returns the demo's UE configuration under another name, for the devices that an mcptt-UE-id names.
func (s *server) forDevices(t *testing.T, name, devices string) string {
	t.Helper()
	body := withValue(t, s.asAdmin().get(defaultUE).is(t, 200).body, "name", name)
	return strings.Replace(body, "<common>", element("mcptt-UE-id", devices)+"<common>", 1)
}

func instance(id string) string { return element("Instance-ID-URN", id) }

func serials(low, high int) string {
	limits := element("Low-SNR", fmt.Sprintf("%06d", low)) + element("High-SNR", fmt.Sprintf("%06d", high))
	return element("IMEI-range", element("TAC", "35000001")+element("SNR-range", limits))
}

func imei(serial int) string             { return fmt.Sprintf("urn:gsma:imei:35000001-%06d-0", serial) }
func ueAt(xui, name string) string       { return ueRoot + "/users/" + xui + "/" + name }
func globalUE(name string) string        { return ueRoot + "/global/" + name }
func configurationNamed(n string) string { return element("name", n) }

const defaultUEName = "mcptt-client-A-config"

func TestARadioGetsItsAddressThenItsInstanceThenItsRangeThenTheDefault(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--demo")
		c, radio := s.asAdmin(), s.as(userA)
		address, folder := ueAt(imei(150), imei(150)), ueRoot+"/users/"+imei(150)+"/"
		byAddress, byFolder := radio.radio(t, "tcp"), radio.radio(t, "tcp")
		etag := radio.etagOf(t, address)
		byAddress.subscribe(address).tells(t, change{address, "", etag})
		byFolder.subscribe(folder).tells(t, change{address, "", etag})
		nowGets := func(name string) {
			t.Helper()
			next := radio.get(address).is(t, 200).contains(t, configurationNamed(name)).etag()
			radio.get(objectOf(address)).is(t, 200).contains(t, name)
			byAddress.next().tells(t, change{address, etag, next})
			byFolder.next().tells(t, change{address, etag, next})
			etag = next
		}
		steps := []struct{ name, address, devices string }{
			{"range", globalUE("range.xml"), serials(100, 199)},
			{"instance", globalUE("instance.xml"), instance(imei(150))},
			{"own", address, instance(imei(150))},
		}
		for _, step := range steps {
			c.configure(step.address, s.forDevices(t, step.name, step.devices)).is(t, 201)
			nowGets(step.name)
		}
		for serial, name := range map[int]string{99: defaultUEName, 100: "range", 199: "range", 200: defaultUEName} {
			radio.get(ueAt(userA, imei(serial))).contains(t, configurationNamed(name))
		}
		for i, name := range []string{"instance", "range", defaultUEName} {
			c.delete(steps[len(steps)-1-i].address).is(t, 200)
			nowGets(name)
		}
	})
}

func TestADocumentInAUsersTreeIsMatchedOnlyForThatUser(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	s.asAdmin().configure(ueAt(userA, "spare"), s.forDevices(t, "private", instance(imei(7)))).is(t, 201)
	inDeviceTree := ueAt(imei(7), imei(7))
	for _, address := range []string{ueAt(userA, imei(7)), inDeviceTree} {
		s.as(userA).get(address).contains(t, configurationNamed("private"))
	}
	for _, address := range []string{ueAt(userB, imei(7)), inDeviceTree} {
		s.as(userB).get(address).contains(t, configurationNamed(defaultUEName))
	}
	s.as(userB).get(ueAt(userA, imei(7))).is(t, 403)
}

func TestImportingAFileForOneRadioLeavesTheFleetsDefault(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	stillThere := s.asAdmin().unchanged(t, defaultUE)
	for file, row := range map[string]struct{ device, name string }{
		"one-radio.xml":       {imei(1), "one spare radio"},
		"radio-of-a-user.xml": {"urn:uuid:00000000-0000-4000-8000-000000000073", "radio 73"},
	} {
		text, err := os.ReadFile(testenv.Shared(t, "cases/"+file))
		must(t, err)
		gms(s.dir, "import", writeFile(t, s.dir, file, string(text))).exitsSaying(t, 0)
		s.as(userA).get(ueAt(userA, row.device)).contains(t, configurationNamed(row.name))
		s.as(userB).get(ueAt(row.device, row.device)).contains(t, configurationNamed(row.name))
	}
	// Even a file that is named like the default.
	gms(s.dir, "import", writeFile(t, s.dir, "default.xml", s.forDevices(t, "batch", serials(500, 599)))).exitsSaying(t, 0)
	s.as(userA).get(ueAt(userA, imei(555))).contains(t, configurationNamed("batch"))
	s.as(userA).get(ueAt(userA, imei(2))).contains(t, configurationNamed(defaultUEName))
	stillThere(t)
}

func TestTwoDocumentsThatClaimOneDeviceDrawAWarningThatNamesTheWinner(t *testing.T) {
	t.Parallel()
	const warning = "two documents claim one device"
	s := onSQLite(t).start(t, "--demo", "--strict")
	c := s.asAdmin()
	if got := c.configure(globalUE("wide.xml"), s.forDevices(t, "wide", serials(0, 999))).is(t, 201).warnings(); got != "" {
		t.Errorf("the first document drew %q", got)
	}
	c.configure(globalUE("narrow.xml"), s.forDevices(t, "narrow", serials(990, 1010))).is(t, 201).
		hasHeader(t, "Warning", warning).hasHeader(t, "Warning", "wide.xml").hasHeader(t, "Warning", "this one wins")
	s.as(userA).get(ueAt(userA, imei(995))).contains(t, configurationNamed("narrow"))

	first := writeFile(t, s.dir, "first.xml", s.forDevices(t, "first", serials(5000, 5999)))
	second := writeFile(t, s.dir, "second.xml", s.forDevices(t, "second", serials(5999, 7000)))
	gms(s.dir, "import", first, second).exitsSaying(t, 0, warning)
}

func TestADocumentInADevicesTreeIsThatDevicesAtEveryAddress(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	unnamed := withValue(t, s.asAdmin().get(defaultUE).body, "name", "own")
	s.asAdmin().configure(ueAt(device, device), unnamed).is(t, 201)
	s.asAdmin().configure(globalUE("a-pair.xml"), s.forDevices(t, "pair", instance(device)+instance(imei(3)))).hasHeader(t, "Warning", "that one wins")
	for _, address := range []string{ueAt(userA, device), ueAt("sip:"+device, device)} {
		s.as(userA).get(address).contains(t, configurationNamed("own"))
	}
}

func TestASlipInNamingDevicesReplacesNothingUnnoticed(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	stillThere := s.asAdmin().unchanged(t, mcdata.defaultUE())
	for _, slip := range []string{
		element("MCData-UE-id", instance(device)),
		element("mcdata-UE-id", device),
		element("mcdata-UE-id", strings.ReplaceAll(serials(1, 2), "SNR-range", "SNR-Range")),
	} {
		body := strings.Replace(s.asAdmin().get(mcdata.defaultUE()).body, "</name>", "</name>"+slip, 1)
		gms(s.dir, "import", writeFile(t, s.dir, "slip.xml", body)).exitsSaying(t, 0, "no device gets this document")
		stillThere(t)
	}
	gms(s.dir, "import", writeFile(t, s.dir, "radios.xml", s.forDevices(t, "north", serials(1, 9)))).exitsSaying(t, 0)
	gms(s.dir, "import", writeFile(t, s.dir, "radios.xml", s.forDevices(t, "south", serials(11, 19)))).exitsSaying(t, 0, "is for none of its devices")
}
