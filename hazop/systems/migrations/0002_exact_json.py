from django.db import migrations

import hazop.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("systems", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="readings",
            name="rows",
            field=hazop.records.fields.ExactJSON(),
        ),
    ]
