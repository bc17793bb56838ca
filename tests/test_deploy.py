"""The manifests and the image agree with each other and with the service. A schema validator sees none of this."""

import math
import re
import tomllib

import yaml

from service.guards.admission import LANES
from service.guards.pool import ALLOWANCE_BYTES
from service.settings import Settings, read_settings
from tests.support import ROOT, client

DEPLOY = ROOT / "deploy"
KUSTOMIZATION = yaml.safe_load((DEPLOY / "kustomization.yaml").read_text())
MANIFESTS = {
    manifest["kind"]: manifest
    for manifest in (yaml.safe_load((DEPLOY / name).read_text()) for name in KUSTOMIZATION["resources"])
}
DEPLOYMENT = MANIFESTS["Deployment"]
POD = DEPLOYMENT["spec"]["template"]["spec"]
(CONTAINER,) = POD["containers"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
IMAGE_SETTINGS = read_settings(dict(re.findall(r"(TAILGAUGE_\w+)=(\S+)", DOCKERFILE)))


def test_every_manifest_is_listed_and_of_its_kind():
    assert {path.name for path in DEPLOY.glob("*.yaml")} == {*KUSTOMIZATION["resources"], "kustomization.yaml"}
    kinds = {
        "Deployment": "apps/v1",
        "Service": "v1",
        "NetworkPolicy": "networking.k8s.io/v1",
        "HorizontalPodAutoscaler": "autoscaling/v2",
        "PodDisruptionBudget": "policy/v1",
    }
    assert {kind: manifest["apiVersion"] for kind, manifest in MANIFESTS.items()} == kinds


def test_selectors_find_the_pods():
    labels = DEPLOYMENT["spec"]["template"]["metadata"]["labels"]
    assert DEPLOYMENT["spec"]["selector"]["matchLabels"] == labels
    assert MANIFESTS["Service"]["spec"]["selector"] == labels
    assert MANIFESTS["PodDisruptionBudget"]["spec"]["selector"]["matchLabels"] == labels
    assert MANIFESTS["NetworkPolicy"]["spec"]["podSelector"]["matchLabels"] == labels
    target = {"apiVersion": DEPLOYMENT["apiVersion"], "kind": "Deployment", "name": DEPLOYMENT["metadata"]["name"]}
    assert MANIFESTS["HorizontalPodAutoscaler"]["spec"]["scaleTargetRef"] == target


def test_ports_and_probes_reach_the_service():
    (port,) = CONTAINER["ports"]
    assert (IMAGE_SETTINGS.host, IMAGE_SETTINGS.port) == ("0.0.0.0", port["containerPort"])
    assert MANIFESTS["Service"]["spec"]["ports"][0]["targetPort"] == port["name"]
    assert [rule["ports"][0]["port"] for rule in MANIFESTS["NetworkPolicy"]["spec"]["ingress"]] == [port["name"]]
    probes = [CONTAINER[f"{kind}Probe"]["httpGet"] for kind in ("startup", "readiness", "liveness")]
    assert probes == [{"path": path, "port": port["name"]} for path in ("/readyz", "/readyz", "/healthz")]
    assert {probe["path"] for probe in probes} <= client().get("/openapi.json").json["paths"].keys()
    assert POD["enableServiceLinks"] is False


def test_the_grace_period_outlasts_the_work():
    pause = int(CONTAINER["lifecycle"]["preStop"]["exec"]["command"][1])
    assert POD["terminationGracePeriodSeconds"] > pause + Settings().grace_seconds > pause + Settings().max_work_seconds


def test_the_pod_has_the_memory_that_the_manual_derives_from_the_limits():
    mib, limits = 1 << 20, IMAGE_SETTINGS
    shares = [
        512,
        limits.heavy_slots * (limits.max_memory_bytes // mib + 256),
        LANES * (ALLOWANCE_BYTES // mib + 128),
        limits.max_buffer_bytes // mib,
        limits.max_connections,
    ]
    sizing = (ROOT / "docs" / "operations.md").read_text().partition("| For a worker, allow")[2]
    stated = re.findall(r"\| ([\d,]+) MiB \|$", sizing, re.MULTILINE)
    assert stated == [f"{share:,}" for share in (*shares, sum(shares))]
    pod = {"cpu": "2", "memory": f"{math.ceil(sum(shares) / 1024)}Gi"}
    assert CONTAINER["resources"] == {"requests": pod, "limits": pod}


def test_the_pod_is_restricted_and_runs_as_the_images_user():
    assert POD["securityContext"]["runAsNonRoot"]
    assert f"USER {POD['securityContext']['runAsUser']}:" in DOCKERFILE
    assert CONTAINER["securityContext"] == {
        "allowPrivilegeEscalation": False,
        "readOnlyRootFilesystem": True,
        "capabilities": {"drop": ["ALL"]},
    }


def test_the_image_is_this_version_with_every_dependency_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert KUSTOMIZATION["images"] == [{"name": CONTAINER["image"], "newTag": project["version"]}]
    pinned = set(
        re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text().lower().replace("_", "-"), re.MULTILINE)
    )
    assert {re.match(r"[\w-]+", dependency)[0] for dependency in project["dependencies"]} <= pinned
