rule site:
    """Read the record, drop invalid rows, and bring wind and turbulence to the hub."""
    input:
        records=flow.study.config.site.records,
    output:
        site=flow.result("site.nc"),
        marker=flow.marker("site"),
    log:
        flow.log("site"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("site"),
    script:
        "../scripts/read_site.py"
