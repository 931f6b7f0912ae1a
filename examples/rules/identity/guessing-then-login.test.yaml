cases:
  - name: three failures, then a success
    events:
      - { event: { category: authentication, outcome: failure }, user.name: ops, source.ip: 192.0.2.1 }
      - { event: { category: authentication, outcome: failure }, user.name: ops, source.ip: 192.0.2.1 }
      - { event: { category: authentication, outcome: failure }, user.name: ops, source.ip: 192.0.2.1 }
      - { event: { category: authentication, outcome: success }, user.name: ops, source.ip: 192.0.2.1 }
    matches: [[1, 2, 3, 4]]
  - name: one slip is not guessing
    events:
      - { event: { category: authentication, outcome: failure }, user.name: ops, source.ip: 192.0.2.1 }
      - { event: { category: authentication, outcome: success }, user.name: ops, source.ip: 192.0.2.1 }
    matches: []
