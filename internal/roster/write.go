package roster

import (
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

// CSV writes rows so that Read gives them back. Without the byte-order mark, Excel would misread UTF-8.
func CSV(rows []client.Row) string {
	var out strings.Builder
	out.WriteString(byteOrderMark)
	writeRecord(&out, column.String)
	for i := range rows {
		writeRecord(&out, func(c column) string { return escape(cellOf(&rows[i], c)) })
	}
	return out.String()
}

func writeRecord(out *strings.Builder, cell func(column) string) {
	for c := range ignored {
		if c > 0 {
			out.WriteByte(',')
		}
		text := cell(c)
		if strings.ContainsAny(text, "\",;\t\r\n") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		out.WriteString(text)
	}
	out.WriteString("\r\n")
}

func cellOf(row *client.Row, c column) string {
	switch c {
	case groupColumn:
		return row.Group
	case memberColumn:
		return row.Member
	case nameColumn:
		return row.Name
	case priorityColumn:
		return priorityText(row.Priority)
	case typeColumn:
		return row.ParticipantType
	case groupNameColumn:
		return row.GroupName
	default:
		return strings.Join(row.Services, " ")
	}
}
