package groupdoc

// The parts of the table that only tests read from outside.
var (
	MediaSettings     = mediaSettings
	ExtensionSettings = extensionSettings
)
