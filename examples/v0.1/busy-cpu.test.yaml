# Run it from the project's root, as the paths in the configuration begin there. It needs python3.
config: kapacitor.conf
tests:
  - name: it averages how busy serverA is
    input:
      - series: cpu,host=serverA
        every: 5s
        fields: { idle: 90 70 50 }
      - series: cpu,host=serverB
        every: 5s
        fields: { idle: 0x2 }
    expect:
      httpOut:
        busy: cpu value=20,samples=2i 10s
