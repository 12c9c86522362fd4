package roster

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

// CSV writes rows so that Read gives them back. Without the byte-order mark, Excel would misread UTF-8.
func CSV(rows []client.Row) string {
	var out strings.Builder
	out.WriteString("\ufeff")
	roles := fieldRoles
	if slices.ContainsFunc(rows, func(row client.Row) bool { return !row.Until.IsZero() }) {
		roles = append(slices.Clone(roles), UntilRole)
	}
	writeRecord(&out, roles, titleOf)
	for i := range rows {
		writeRecord(&out, roles, func(role Role) string { return escape(cellOf(&rows[i], role)) })
	}
	return out.String()
}

func titleOf(role Role) string {
	if role == UntilRole {
		return exportedUntil
	}
	return string(role)
}

func writeRecord(out *strings.Builder, roles []Role, cell func(Role) string) {
	for i, role := range roles {
		if i > 0 {
			out.WriteByte(',')
		}
		text := cell(role)
		if strings.ContainsAny(text, "\",;\t\r\n") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		out.WriteString(text)
	}
	out.WriteString("\r\n")
}

func cellOf(row *client.Row, role Role) string {
	switch role {
	case GroupRole:
		return row.Group
	case MemberRole:
		return row.Member
	case NameRole:
		return row.Name
	case PriorityRole:
		if row.Priority == nil {
			return ""
		}
		return strconv.Itoa(*row.Priority)
	case ParticipantTypeRole:
		return row.ParticipantType
	case GroupNameRole:
		return row.GroupName
	case UntilRole:
		return endText(row.Until)
	default:
		return strings.Join(row.Services, " ")
	}
}
