cases:
  - name: any abbreviation, in any case
    events:
      - { event.category: process, process.name: PWSH.exe, process.args: [pwsh, -ENC, ZAA=] }
      - { event.category: process, process.name: pwsh.exe, process.args: [pwsh, -File, a.ps1] }
    matches: [1]
