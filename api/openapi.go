package api

import _ "embed" // for the description

// OpenAPI is openapi.yaml.
//
//go:embed openapi.yaml
var OpenAPI string
