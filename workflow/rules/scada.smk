# As for the site, the files are no `input`, and their checksums are in the stage's key.
rule scada:
    """Read a turbine's SCADA and its gauges, join the waves, and find each period's state."""
    input:
        site=rules.site.output.site,
    output:
        scada=flow.result("scada.nc"),
        marker=flow.marker("scada"),
    log:
        flow.log("scada"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("scada"),  # history: its files, how they are read, and its dates
    script:
        "../scripts/read_scada.py"
