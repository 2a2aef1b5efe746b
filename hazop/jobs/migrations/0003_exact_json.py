from django.db import migrations, models

import hazop.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("jobs", "0002_workers"),
    ]

    operations = [
        migrations.AlterField(
            model_name="job",
            name="inputs",
            field=hazop.records.fields.ExactJSON(null=True),
        ),
        migrations.AlterField(
            model_name="job",
            name="notes",
            field=hazop.records.fields.ExactJSON(null=True),
        ),
        migrations.AlterField(
            model_name="job",
            name="result",
            field=hazop.records.fields.ExactJSON(null=True),
        ),
        migrations.AlterField(
            model_name="worker",
            name="slots",
            field=models.PositiveIntegerField(default=1),
        ),
    ]
