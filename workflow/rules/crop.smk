rule crop:
    """Drop the start-up transient of the series that are still to be counted, and check them."""
    input:
        plan=flow.plan_of_runs,
        receipts=flow.batches_of_block,
    output:
        series=temp(flow.pattern("crop", ".h5")),
    log:
        flow.log("crop_{run_set}.{first}-{last}"),
    priority: 3
    conda:
        "../../envs/mudline.yaml"
    threads: flow.threads("crop")
    resources:
        runtime=flow.runtime("crop"),
        mem_mb=flow.memory("crop"),
    params:
        settings=flow.key("damage"),  # crop, fatigue.details
    script:
        "../scripts/crop_series.py"
