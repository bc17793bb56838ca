apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - network-policy.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
images:
  # Add newName to point at your registry.
  - name: tailgauge
    newTag: 1.1.0
