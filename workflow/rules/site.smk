# The records are no `input`, as Snakemake would go by their dates and take some names for its own
# syntax. Their checksums are in the stage's key.
rule site:
    """Read and clean the record, bring its wind to the hub, and draw from any model of it."""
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
        settings=flow.key("site"),  # site, design.seed, and the turbine's hub height
    script:
        "../scripts/read_site.py"
