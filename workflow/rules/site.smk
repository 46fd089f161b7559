rule site:
    """Read and clean the record, bring its wind to the hub, and draw from any model of it."""
    input:
        records=flow.study.config.site.files,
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
