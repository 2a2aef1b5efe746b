from django.db import migrations

import hazop.records.fields


class Migration(migrations.Migration):
    dependencies = [
        ("studies", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="revision",
            name="records",
            field=hazop.records.fields.ExactJSON(),
        ),
    ]
