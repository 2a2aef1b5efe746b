from django.db import migrations

import hazop.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("records", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="change",
            name="after",
            field=hazop.records.fields.ExactJSON(null=True),
        ),
        migrations.AlterField(
            model_name="change",
            name="before",
            field=hazop.records.fields.ExactJSON(null=True),
        ),
    ]
