# Run it from the project's root, as the paths in the configuration begin there.
config: kapacitor.conf
tests:
  - name: each host keeps its own peak
    input:
      - series: mem,host=a
        fields: { used: 10 70 30 }
      - series: mem,host=b
        fields: { used: 5+5x2 }
    expect:
      httpOut:
        peaks:
          - mem,host=a used=30,most_used=70 20s
          - mem,host=b used=15,most_used=15 20s
