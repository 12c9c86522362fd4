package roster

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/uri/typo"
)

// Role is what a column holds, by the name that --column gives it.
type Role string

// The roles.
const (
	GroupRole           Role = "group"
	MemberRole          Role = "member"
	NameRole            Role = "name"
	PriorityRole        Role = "priority"
	ParticipantTypeRole Role = "participant type"
	GroupNameRole       Role = "group name"
	ServiceRole         Role = "service"
	// TemplateRole is read, but never written: a template belongs to a user, and not to a membership.
	TemplateRole Role = "template"
	// UntilRole is the end of a membership. It is written only if some row has one.
	UntilRole Role = "until"
	// MarksRole is a column of a matrix: its title names a group or a member, and its cells are marks.
	MarksRole Role = "marks"
	Ignored   Role = "ignore"
)

// fieldRoles are those of the fields of a row, in the order in which CSV writes them.
var fieldRoles = []Role{GroupRole, MemberRole, NameRole, PriorityRole, ParticipantTypeRole, GroupNameRole, ServiceRole}

// Roles returns all that a column may be given.
func Roles() []Role {
	return append(slices.Clone(fieldRoles), TemplateRole, UntilRole, MarksRole, Ignored)
}

// rank says how surely a title means its role. Of two columns for one role, the higher rank is read.
type rank int

const (
	_ rank = iota // a title that is not known
	// vagueTitle counts only if no other column has the role.
	vagueTitle
	usualTitle
	// ownTitle is gms's own word, which a roster that gms wrote has.
	ownTitle
	// chosenTitle was given its role by the user.
	chosenTitle
)

// knownTitles are the titles in use. A plural one says that a cell may hold several.
var knownTitles = []struct {
	role   Role
	rank   rank
	plural bool
	titles string
}{
	{GroupRole, ownTitle, false, "group, group id, group uri"},
	{GroupRole, usualTitle, false, "talkgroup, talkgroup id, talkgroup uri, tg, tg id, gssi, group email, group address, mcptt group, mcptt group id"},
	{GroupRole, usualTitle, true, "groups, group ids, talkgroups, talkgroup ids, member of, memberships"},
	{MemberRole, ownTitle, false, "member, member id, member uri"},
	{MemberRole, usualTitle, false, "user, user id, user uri, radio id, rid, unit id, subscriber id, issi, member email, user email, " +
		"mc id, mcx id, mcptt id, mcptt user id, mcvideo id, mcdata id, sip uri"},
	{MemberRole, usualTitle, true, "members, member ids, users, user ids, radios, radio ids, mcptt ids"},
	{MemberRole, vagueTitle, false, "radio, username, user principal name, login, email, email address, msisdn"},
	{NameRole, ownTitle, false, "name, member name, display name"},
	{NameRole, usualTitle, false, "alias, radio alias, unit alias, user alias, call sign, full name"},
	{PriorityRole, ownTitle, false, "priority, user priority"},
	{ParticipantTypeRole, ownTitle, false, "participant type"},
	{GroupNameRole, ownTitle, false, "group name"},
	{GroupNameRole, usualTitle, false, "talkgroup name, talkgroup alias, tg name, group alias"},
	{ServiceRole, ownTitle, false, "service, services"},
}

// meaning is what a title says of its column.
type meaning struct {
	role   Role
	rank   rank
	plural bool
	// numbered is one of a series, such as Group 1 and Group 2, which are all read.
	numbered bool
	// remarked has an addition in brackets, which may change what it means.
	remarked bool
}

// meanings holds those of knownTitles, by the letters of each title.
var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for _, known := range knownTitles {
		for title := range strings.SplitSeq(known.titles, ",") {
			all[letters(title)] = meaning{role: known.role, rank: known.rank, plural: known.plural}
		}
	}
	return all
}()

// remark is an addition to a title, as in Group Email [Required].
var remark = regexp.MustCompile(`\s*[(\[][^)\]]*[)\]]`)

// placeInSeries is what tells Group 1 from Group 2, or Primary Talkgroup from Secondary Talkgroup.
var placeInSeries = regexp.MustCompile(`^(?:primary|secondary|additional|other)|\d+$`)

func meaningOf(title string) meaning {
	if uri.HasScheme(title) && uri.Check(title) == nil {
		return meaning{}
	}
	word := letters(title)
	if m, known := meanings[word]; known {
		return m
	}
	if m, known := meanings[letters(remark.ReplaceAllString(title, ""))]; known {
		m.rank, m.remarked = max(m.rank-1, vagueTitle), true // so that Name wins over Name (old)
		return m
	}
	m := meanings[placeInSeries.ReplaceAllString(word, "")]
	if m.rank >= usualTitle && (m.role == GroupRole || m.role == MemberRole) {
		m.numbered = true
		return m
	}
	return meaning{}
}

// misspeltRole returns the role whose title is a slip or two away, or "". A short
// title is allowed one slip, so that date is no typo of name.
func misspeltRole(title string) Role {
	const longestTitle = 32
	word := letters(title)
	if len(word) > longestTitle {
		return ""
	}
	for _, known := range knownTitles {
		for title := range strings.SplitSeq(known.titles, ",") {
			title = letters(title)
			isCompared := known.rank == ownTitle || title == "talkgroup" || title == "mcpttid"
			if isCompared && typo.Within(word, title, min(2, 1+len(title)/8)) {
				return known.role
			}
		}
	}
	return ""
}

// detailTitles are those of columns that describe a person or a group, and hold neither.
var detailTitles = wordSet("active, enabled, disabled, status, note, notes, comment, comments, remark, remarks, description, " +
	"total, totals, count, sum, no, nr, number, rank, role, title, job title, first name, last name, surname, station, department, " +
	"location, phone, phone number, telephone, mobile, email, email address, member role, member type, date, updated, " +
	"#, # of groups, number of groups, group count, encrypted, gps")

// secondMemberTitles are those of columns that name another person or radio than the row's member.
var secondMemberTitles = wordSet("deputy, backup, dispatcher, leader, team leader, partner, portable, mobile, handheld, second radio, spare radio")

func wordSet(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.SplitSeq(list, ",") {
		set[letters(word)] = true
	}
	return set
}

// letters makes one word of Participant Type, participant_type and participantType.
func letters(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFC.String(s))
}
