from django.db import migrations

import hazop.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("worksheets", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="cause",
            name="extra",
            field=hazop.records.fields.ExactJSON(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="consequence",
            name="extra",
            field=hazop.records.fields.ExactJSON(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="deviation",
            name="extra",
            field=hazop.records.fields.ExactJSON(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="meeting",
            name="guests",
            field=hazop.records.fields.ExactJSON(default=list),
        ),
        migrations.AlterField(
            model_name="meeting",
            name="members",
            field=hazop.records.fields.ExactJSON(default=list),
        ),
        migrations.AlterField(
            model_name="node",
            name="extra",
            field=hazop.records.fields.ExactJSON(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="riskmatrix",
            name="cells",
            field=hazop.records.fields.ExactJSON(),
        ),
        migrations.AlterField(
            model_name="riskmatrix",
            name="classes",
            field=hazop.records.fields.ExactJSON(),
        ),
        migrations.AlterField(
            model_name="riskmatrix",
            name="likelihoods",
            field=hazop.records.fields.ExactJSON(),
        ),
        migrations.AlterField(
            model_name="riskmatrix",
            name="severities",
            field=hazop.records.fields.ExactJSON(),
        ),
        migrations.AlterField(
            model_name="vocabulary",
            name="guide_words",
            field=hazop.records.fields.ExactJSON(default=list),
        ),
        migrations.AlterField(
            model_name="vocabulary",
            name="parameters",
            field=hazop.records.fields.ExactJSON(default=list),
        ),
    ]
