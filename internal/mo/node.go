package mo

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// MediaType is that of a tree in TNDS.
const MediaType = "application/vnd.syncml.dmtnds+xml"

const (
	dmNamespace = "syncml:dmddf1.2"
	declaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"
)

// Node is a node of a management object: a leaf with a value, or more nodes.
type Node struct {
	Name string
	// Identifier says which object this is. Only the top node has one.
	Identifier string
	// Format is node, or for a leaf chr, int or bool.
	Format   string
	Value    string
	Children []*Node

	// repeats marks a leaf that may have siblings of its own name.
	repeats bool
}

// TNDS returns the tree in the serialisation of OMA DM 1.2.
func (n *Node) TNDS() string {
	var w writer
	return w.tree(func() { n.write(&w) })
}

func (n *Node) write(w *writer) {
	w.nest("Node", func() {
		w.text("NodeName", n.Name)
		properties := "<Format><" + n.Format + "/></Format>"
		if n.Identifier != "" {
			properties += "<Type><DDFName>" + xmldoc.Escape(n.Identifier) + "</DDFName></Type>"
		}
		w.markup("RTProperties", properties)
		if n.Format != interiorFormat {
			w.text("Value", n.Value)
		}
		for _, c := range n.Children {
			c.write(w)
		}
	})
}

// JSON returns the top node's name and identifier, and the nodes below it as
// nested objects in the tree's order. Numbers and booleans are not quoted.
func (n *Node) JSON() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "{\n  \"name\": %s,\n  \"identifier\": %s,\n  \"nodes\": ", quote(n.Name), quote(n.Identifier))
	n.writeJSON(&out, "\n  ")
	out.WriteString("\n}\n")
	return out.Bytes()
}

func (n *Node) writeJSON(out *bytes.Buffer, margin string) {
	switch n.Format {
	case interiorFormat:
	case "int", "bool":
		out.WriteString(n.Value)
		return
	default:
		out.Write(quote(n.Value))
		return
	}
	out.WriteByte('{')
	for i, c := range n.Children {
		if i > 0 {
			out.WriteByte(',')
		}
		if c.repeats && i > 0 && n.Children[i-1].Name == c.Name {
			out.WriteByte(' ')
		} else {
			fmt.Fprintf(out, "%s  %s: ", margin, quote(c.Name))
			if c.repeats {
				out.WriteByte('[')
			}
		}
		c.writeJSON(out, margin+"  ")
		if c.repeats && (i+1 == len(n.Children) || n.Children[i+1].Name != c.Name) {
			out.WriteByte(']')
		}
	}
	out.WriteString(margin + "}")
}

func quote(s string) []byte {
	quoted, _ := json.Marshal(s) // a string always marshals
	return quoted
}

// writer writes the indented XML that TNDS and DDF share.
type writer struct {
	out   strings.Builder
	depth int
}

func (w *writer) tree(body func()) string {
	w.out.WriteString(declaration + `<MgmtTree xmlns="` + dmNamespace + `">` + "\n")
	w.depth++
	w.text("VerDTD", "1.2")
	body()
	return w.out.String() + "</MgmtTree>\n"
}

func (w *writer) nest(tag string, body func()) {
	w.line("<" + tag + ">")
	w.depth++
	body()
	w.depth--
	w.line("</" + tag + ">")
}

func (w *writer) text(tag, text string) { w.markup(tag, xmldoc.Escape(text)) }

func (w *writer) markup(tag, content string) { w.line("<" + tag + ">" + content + "</" + tag + ">") }

func (w *writer) line(s string) { w.out.WriteString(strings.Repeat("  ", w.depth) + s + "\n") }
