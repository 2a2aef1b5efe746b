from django.db import migrations

import hazop.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("databanks", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="proposal",
            name="base",
            field=hazop.records.fields.ExactJSON(null=True),
        ),
        migrations.AlterField(
            model_name="proposal",
            name="changes",
            field=hazop.records.fields.ExactJSON(),
        ),
        migrations.AlterField(
            model_name="storedset",
            name="events",
            field=hazop.records.fields.ExactJSON(default=list),
        ),
    ]
