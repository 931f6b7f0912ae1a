cases:
  - name: symbolic and octal modes
    events:
      - { event.category: process, process.name: chmod, process.args: [u+s, tool] }
      - { event.category: process, process.name: chmod, process.args: ["4755", tool] }
      - { event.category: process, process.name: chmod, process.args: ["755", tool] }
    matches: [1, 2]
