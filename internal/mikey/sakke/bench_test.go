package sakke

import "testing"

func BenchmarkEncapsulate(b *testing.B) {
	_, sender := rfcKeys()
	random := seeded()
	b.ReportAllocs()
	for b.Loop() {
		must(sender.Encapsulate([16]byte{1}, random(32)))
	}
}

func BenchmarkDecapsulate(b *testing.B) {
	master, sender := rfcKeys()
	id := seeded()(32)
	rsk, data := must(master.ReceiverKey(id)), must(sender.Encapsulate([16]byte{1}, id))
	for b.Loop() {
		must(sender.Decapsulate(data[:], id, rsk))
	}
}

func BenchmarkReceiverKey(b *testing.B) {
	master, _ := rfcKeys()
	id := seeded()(32)
	for b.Loop() {
		must(master.ReceiverKey(id))
	}
}

func BenchmarkNewSender(b *testing.B) {
	master, _ := rfcKeys()
	for b.Loop() {
		must(NewSender(master.PublicKey()))
	}
}
