// Package typo says whether one word is a slip of the hand away from another.
package typo
