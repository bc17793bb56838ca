apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: tailgauge
  labels:
    app.kubernetes.io/name: tailgauge
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: tailgauge
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        # The pods of this namespace.
        - podSelector: {}
        # Give this label to the namespaces of the ingress controller, of Prometheus and of other callers.
        - namespaceSelector:
            matchLabels:
              tailgauge-caller: "true"
      ports:
        - port: http
          protocol: TCP
  # The service calls nobody. With TAILGAUGE_JWKS_URL, allow DNS and the identity provider: see docs/operations/access.md.
  egress: []
