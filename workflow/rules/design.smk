rule design:
    """Select the conditions, or the first to learn from, and the system points."""
    input:
        site=rules.site.output.site,
        # A fault in the SCADA is told before any run, but a new month of it changes no plan.
        scada=ancient(flow.if_in_service(rules.scada.output.scada)),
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
        settings=flow.key("design"),  # design, operation, simulator.idling
    script:
        "../scripts/pick_design.py"
