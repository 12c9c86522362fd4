package mo

// ddf returns the object's description (OMA DM Tree and Description 1.2).
func (o *object) describe(w *writer) {
	w.nest("Node", func() {
		w.text("NodeName", "")
		w.nest("DFProperties", func() {
			w.markup("AccessType", "<Get/>")
			w.markup("DFFormat", "<node/>")
			w.markup("Occurrence", "<OneOrMore/>")
			w.text("DFTitle", o.title)
			w.nest("DFType", func() { w.text("DDFName", o.identifier) })
		})
		for _, r := range o.rows {
			r.describe(w)
		}
	})
}

func (r row) describe(w *writer) {
	// TS 24.483 lets a server replace every node but the top one and its Name.
	access := "<Get/>"
	if r.name != "Name" {
		access = "<Get/><Replace/>"
	}
	w.nest("Node", func() {
		w.text("NodeName", r.name)
		w.nest("DFProperties", func() {
			w.markup("AccessType", access)
			name, kind := interiorFormat, "<DDFName/>"
			if r.format != nil {
				name, kind = r.format.name, "<MIME>text/plain</MIME>"
				w.text("Description", "Holds "+r.format.holds+".")
			}
			w.markup("DFFormat", "<"+name+"/>")
			w.markup("Occurrence", "<"+string(r.occurs)+"/>")
			w.markup("DFType", kind)
		})
		for _, inner := range r.rows {
			inner.describe(w)
		}
	})
}
