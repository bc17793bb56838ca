extends: [recommended-strict]
rules:
  info-license: off # The contract is the operator's to license.
  operation-4xx-response: off # A probe refuses nothing.
