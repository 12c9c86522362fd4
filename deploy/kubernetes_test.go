package deploy

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"
)

// settings holds each scalar of a manifest by its dotted path.
type settings map[string]string

func (s settings) add(path string, node *yaml.Node) {
	switch node.Kind {
	case yaml.MappingNode:
		for pair := range slices.Chunk(node.Content, 2) {
			s.add(path+"."+pair[0].Value, pair[1])
		}
	case yaml.SequenceNode:
		for i, item := range node.Content {
			s.add(path+"."+strconv.Itoa(i), item)
		}
	default:
		s[path] = node.Value
	}
}

func (s settings) below(path string) settings {
	found := settings{}
	for key, value := range s {
		if rest, ok := strings.CutPrefix(key, path+"."); ok {
			found[rest] = value
		}
	}
	return found
}

func TestKubernetesManifestsAgreeWithEachOther(t *testing.T) {
	all := settings{}
	for text := range strings.SplitSeq(read(t, "kubernetes/gms.yaml"), "\n---\n") {
		var document yaml.Node
		var head struct{ Kind string }
		must(t, yaml.Unmarshal([]byte(text), &document))
		must(t, document.Decode(&head))
		all.add(head.Kind, document.Content[0])
	}

	labels := all.below("Deployment.spec.template.metadata.labels")
	for _, path := range []string{"Deployment.spec.selector.matchLabels", "Service.spec.selector", "PodDisruptionBudget.spec.selector.matchLabels"} {
		if got := all.below(path); len(got) == 0 || !maps.Equal(got, labels) {
			t.Errorf("%s is %v, but the pods have %v", path, got, labels)
		}
	}

	const pod, container = "Deployment.spec.template.spec.", "Deployment.spec.template.spec.containers.0."
	port := all[container+"ports.0.name"]
	for path, want := range (settings{
		"Service.spec.ports.0.targetPort":                      port,
		"PodDisruptionBudget.spec.maxUnavailable":              "1",
		pod + "securityContext.runAsNonRoot":                   "true",
		pod + "securityContext.seccompProfile.type":            "RuntimeDefault",
		pod + "volumes.0.name":                                 all[container+"volumeMounts.0.name"],
		container + "args.1":                                   "--listen=:" + all[container+"ports.0.containerPort"],
		container + "args.2":                                   "--data-dir=" + all[container+"volumeMounts.0.mountPath"],
		container + "startupProbe.httpGet.port":                port,
		container + "livenessProbe.httpGet.port":               port,
		container + "livenessProbe.httpGet.path":               "/healthz",
		container + "readinessProbe.httpGet.port":              port,
		container + "readinessProbe.httpGet.path":              "/readyz",
		container + "resources.limits.memory":                  "1Gi",
		container + "securityContext.allowPrivilegeEscalation": "false",
		container + "securityContext.readOnlyRootFilesystem":   "true",
		container + "securityContext.capabilities.drop.0":      "ALL",
	}) {
		if got := all[path]; got == "" || got != want {
			t.Errorf("%s is %q, want %q", path, got, want)
		}
	}

	drain, err := time.ParseDuration(strings.TrimPrefix(all[container+"args.3"], "--drain-delay="))
	must(t, err)
	grace, err := time.ParseDuration(all[pod+"terminationGracePeriodSeconds"] + "s")
	must(t, err)
	if grace <= drain+20*time.Second {
		t.Errorf("a grace period of %v cuts off requests after a drain of %v", grace, drain)
	}
}
