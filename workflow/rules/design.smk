rule design:
    """Pick the conditions, or the first to learn from, and system points from their fixed sequence."""
    input:
        site=rules.site.output.site,
    output:
        design=flow.result("design.nc"),
        marker=flow.marker("design"),
    log:
        flow.log("design"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("design"),
    script:
        "../scripts/pick_design.py"
