rule report:
    """Write the summary, the tables and the report."""
    input:
        site=rules.site.output.site,
        design=rules.design.output.design,
        lifetime=rules.lifetime.output.lifetime,
        loads=rules.lifetime.output.loads,
        surrogate=rules.surrogate.output.surrogate,
        reliability=rules.reliability.output.reliability,
        farm=flow.if_farm(rules.farm.output.farm),
        history=flow.if_in_service(rules.history.output.history),
    output:
        summary=flow.result("summary.json"),
        report=flow.result("report.html"),
        table=flow.result("tables/damage.csv"),
        marker=flow.marker("report"),
    log:
        flow.log("report"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("report"),
    script:
        "../scripts/write_report.py"
