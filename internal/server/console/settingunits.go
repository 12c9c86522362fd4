package console

import (
	"math"
	"strconv"
)

// unit converts between a number that a person types and its code in 3GPP TS 23.032 §6.
// A code stands for a range of numbers.
type unit struct {
	// want completes "it must be …".
	want     string
	min, max float64
	code     func(number float64) float64
	// number returns the middle of a code's range, or its round end.
	number func(code float64) float64
}

const southBit = 1 << 23

// unitOf returns the unit of an area's element, if it has one.
func unitOf(element string) (unit, bool) {
	switch element {
	case "Latitude": // §6.1: a sign bit and a magnitude
		return unit{"degrees from -90 (south) to 90 (north)", -90, 90, latitudeCode, latitudeOf}, true
	case "Longitude": // §6.1: two's complement
		return unit{"degrees from -180 (west) to 180 (east)", -180, 180, longitudeCode, longitudeOf}, true
	case "Radius": // §6.6
		return unit{
			"metres from 0 to 327675, in steps of 5", 0, 5 * math.MaxUint16,
			func(metres float64) float64 { return math.Floor(metres / 5) }, func(code float64) float64 { return 5 * code },
		}, true
	case "OffsetAngle": // §6.7
		return unit{
			"degrees clockwise from north, from 0 to 358, in steps of 2", 0, math.Nextafter(360, 0),
			func(degrees float64) float64 { return math.Floor(degrees / 2) }, func(code float64) float64 { return 2 * code },
		}, true
	case "IncludedAngle": // §6.7
		return unit{
			"degrees from 2 to 360 (a full circle), in steps of 2", 1, 360,
			func(degrees float64) float64 { return math.Ceil(degrees/2) - 1 }, func(code float64) float64 { return 2 * (code + 1) },
		}, true
	}
	return unit{}, false
}

func latitudeCode(degrees float64) float64 {
	code := min(math.Floor(math.Abs(degrees)*southBit/90), southBit-1)
	if degrees < 0 {
		code += southBit
	}
	return code
}

func latitudeOf(code float64) float64 {
	if code >= southBit {
		return -latitudeOf(math.Mod(code, southBit))
	}
	return (code + 0.5) * 90 / southBit
}

func longitudeCode(degrees float64) float64 {
	return math.Mod(math.Floor(degrees*(1<<24)/360)+1<<24, 1<<24)
}

func longitudeOf(code float64) float64 {
	if code >= 1<<23 {
		code -= 1 << 24
	}
	return (code + 0.5) * 360 / (1 << 24)
}

// encode returns the code of a typed number.
func (u unit) encode(text string) (string, bool) {
	number, err := strconv.ParseFloat(text, 64)
	if inRange := number >= u.min && number <= u.max; err != nil || !inRange {
		return "", false
	}
	return strconv.Itoa(int(u.code(number))), true
}

// decode returns the shortest number that has a code, so that 51.5 is shown as it was typed.
func (u unit) decode(code string) string {
	n, err := strconv.ParseFloat(code, 64)
	if err != nil {
		return code
	}
	const mostDecimals = 7
	for decimals := range mostDecimals {
		text := strconv.FormatFloat(u.number(n), 'f', decimals, 64)
		if again, _ := u.encode(text); again == code {
			return text
		}
	}
	return strconv.FormatFloat(u.number(n), 'f', -1, 64)
}
