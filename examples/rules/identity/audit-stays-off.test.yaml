cases:
  - name: only the host that stays silent
    events:
      - { event: { category: configuration, action: audit-stopped }, host.id: a }
      - { event: { category: configuration, action: audit-stopped }, host.id: b }
      - { event: { category: configuration, action: audit-started }, host.id: a }
    matches: [[2, null]]
