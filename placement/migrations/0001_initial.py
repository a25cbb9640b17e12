from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("affiliates", "affiliates"),
                            ("cases", "cases"),
                            ("scores", "scores"),
                            ("compatibility", "compatibility"),
                            ("past-placements", "past placements"),
                            ("outcomes", "90-day outcomes"),
                        ],
                        max_length=20,
                    ),
                ),
                ("fiscal_year", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("file_name", models.CharField(blank=True, max_length=200)),
                ("long", models.BooleanField(default=False)),
                ("answers", models.JSONField(blank=True, default=dict)),
                ("preview", models.JSONField(blank=True, null=True)),
                ("result", models.JSONField(blank=True, null=True)),
                ("touched_at", models.DateTimeField(auto_now=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="WorkerPulse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Affiliate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("key", models.TextField(editable=False, unique=True)),
                ("active", models.BooleanField(default=True)),
                ("languages", models.JSONField(blank=True, null=True)),
                ("nationalities", models.JSONField(blank=True, null=True)),
                ("large_families", models.BooleanField(blank=True, null=True)),
                ("single_parents", models.BooleanField(blank=True, null=True)),
                (
                    "min_average_size",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=5,
                        null=True,
                        verbose_name="minimum average family size",
                    ),
                ),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("key", ""), _negated=True), name="affiliate_has_a_name"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("min_average_size__gte", 0)),
                        name="affiliate_average_size_not_negative",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Case",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=60, unique=True)),
                ("children", models.PositiveSmallIntegerField(default=0)),
                ("adults", models.PositiveSmallIntegerField(default=0)),
                ("seniors", models.PositiveSmallIntegerField(default=0)),
                ("nationality", models.CharField(blank=True, max_length=3)),
                ("languages", models.JSONField(blank=True, null=True)),
                ("single_parent", models.BooleanField(blank=True, null=True)),
                ("urgent", models.BooleanField(default=False)),
                ("allocated_on", models.DateField(blank=True, null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("placed", "Placed"),
                            ("arrived", "Arrived"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="waiting",
                        max_length=20,
                    ),
                ),
                ("fiscal_year", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("arrived_on", models.DateField(blank=True, null=True)),
                ("erased_at", models.DateTimeField(blank=True, null=True)),
                (
                    "affiliate",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cases",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "tie",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.affiliate",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("locked", models.BooleanField(default=False)),
                ("moved_by_hand", models.BooleanField(default=False)),
                ("carried_over", models.BooleanField(default=False)),
                ("undecided", models.BooleanField(default=True)),
                ("version", models.PositiveBigIntegerField(default=0)),
                ("changed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "affiliate",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "recommended",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="placement.case",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ColumnChoice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("affiliates", "affiliates"),
                            ("cases", "cases"),
                            ("scores", "scores"),
                            ("compatibility", "compatibility"),
                            ("past-placements", "past placements"),
                            ("outcomes", "90-day outcomes"),
                        ],
                        max_length=20,
                    ),
                ),
                ("header", models.TextField()),
                ("meaning", models.TextField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("kind", "header"), name="column_choice_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Compatibility",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("values", models.JSONField()),
                (
                    "assignment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="compatibility",
                        to="placement.assignment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CrossReference",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="placement.case",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="placement.case",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LanguageSynonym",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("key", models.TextField(editable=False, unique=True)),
                ("language", models.CharField(max_length=100)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("key", ""), _negated=True),
                        name="languagesynonym_has_a_name",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveSmallIntegerField()),
                ("name", models.TextField(blank=True)),
                ("relationship", models.CharField(blank=True, max_length=20)),
                ("sex", models.CharField(blank=True, max_length=1)),
                ("birth_date", models.DateField(blank=True, null=True)),
                ("age", models.PositiveSmallIntegerField()),
                ("nationality", models.CharField(blank=True, max_length=3)),
                ("education", models.TextField(blank=True)),
                ("languages", models.JSONField(blank=True, default=dict)),
                ("medical_conditions", models.JSONField(blank=True, default=list)),
                ("urgent", models.BooleanField(default=False)),
                ("extra", models.JSONField(blank=True, default=dict)),
                ("employed", models.BooleanField(blank=True, null=True)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="members",
                        to="placement.case",
                    ),
                ),
            ],
            options={
                "ordering": ["case_id", "sequence"],
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("text", models.TextField()),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notes",
                        to="placement.case",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("allocated_on", models.DateField(verbose_name="allocation date")),
                ("fiscal_year", models.PositiveSmallIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        max_length=20,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "max_fill",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("100"),
                        max_digits=5,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "min_fill",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=5,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "min_average_size",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=5,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                ("whole_year", models.BooleanField(default=False)),
                ("look_ahead", models.BooleanField(default=True)),
                (
                    "expected_people",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                    ),
                ),
                ("spread_evenly", models.BooleanField(default=False)),
                ("ignored_built_in_supports", models.JSONField(blank=True, default=list)),
                (
                    "priority",
                    models.CharField(
                        choices=[
                            ("people", "Place as many people as possible, then aim for work"),
                            ("outcome", "Aim for work alone, even if fewer people are placed"),
                        ],
                        default="people",
                        max_length=20,
                    ),
                ),
                (
                    "objective",
                    models.CharField(
                        choices=[
                            ("sum", "Everyone expected to find work"),
                            ("at_least_one", "The chance that someone in the family finds work"),
                            ("maximum", "The family member with the best chance"),
                            ("mean", "The family’s average chance"),
                            ("minimum", "The family member with the lowest chance"),
                        ],
                        default="sum",
                        max_length=20,
                    ),
                ),
                (
                    "solver",
                    models.CharField(
                        choices=[("auto", "Automatic"), ("cbc", "CBC"), ("highs", "HiGHS")],
                        default="auto",
                        max_length=20,
                    ),
                ),
                (
                    "gap",
                    models.FloatField(
                        default=0.001,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(0.5),
                        ],
                    ),
                ),
                (
                    "time_limit",
                    models.PositiveIntegerField(
                        default=60,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1200),
                        ],
                    ),
                ),
                ("optimization", models.JSONField(blank=True, null=True)),
                ("submitted_at", models.DateTimeField(blank=True, null=True)),
                ("acknowledged_overfill", models.JSONField(blank=True, default=dict)),
                ("approved_at", models.DateTimeField(blank=True, null=True)),
                ("frozen", models.JSONField(blank=True, null=True)),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-allocated_on", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=40)),
                ("task", models.CharField(max_length=100)),
                ("parameters", models.JSONField(blank=True, default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=20,
                    ),
                ),
                ("progress", models.PositiveSmallIntegerField(default=0)),
                ("message", models.TextField(blank=True)),
                ("result", models.JSONField(blank=True, default=dict)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("heartbeat_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="jobs",
                        to="placement.round",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="assignment",
            name="round",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="assignments",
                to="placement.round",
            ),
        ),
        migrations.CreateModel(
            name="RuledOut",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "affiliate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ruled_out",
                        to="placement.case",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Score",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("values", models.JSONField()),
                ("member_values", models.JSONField(blank=True, default=dict)),
                ("source", models.CharField(default="file", max_length=100)),
                ("pooled", models.JSONField(blank=True, default=list)),
                (
                    "assignment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="score",
                        to="placement.assignment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("key", models.TextField(editable=False, unique=True)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("key", ""), _negated=True), name="service_has_a_name"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RoundCapacity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("limit", models.PositiveIntegerField()),
                ("beyond_year", models.PositiveIntegerField(default=0)),
                (
                    "affiliate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="capacities",
                        to="placement.round",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.service",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Capacity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fiscal_year", models.PositiveSmallIntegerField()),
                (
                    "capacity",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="yearly capacity"
                    ),
                ),
                ("minimum", models.PositiveIntegerField(default=0, verbose_name="yearly minimum")),
                (
                    "round_maximum",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="most per round"
                    ),
                ),
                (
                    "round_minimum",
                    models.PositiveIntegerField(default=0, verbose_name="least per round"),
                ),
                (
                    "affiliate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="capacities",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="capacities",
                        to="placement.service",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "capacities",
            },
        ),
        migrations.CreateModel(
            name="ServiceNeed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.PositiveIntegerField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="service_needs",
                        to="placement.case",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="placement.service",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StatedLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(db_index=True, max_length=60)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="placement.case",
                    ),
                ),
                (
                    "made",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="placement.crossreference",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Support",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("key", models.TextField(editable=False, unique=True)),
                (
                    "medical",
                    models.BooleanField(
                        default=True,
                        help_text="Needing it reveals a medical detail, so viewers do not see it.",
                    ),
                ),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("key", ""), _negated=True), name="support_has_a_name"
                    )
                ],
            },
        ),
        migrations.AddField(
            model_name="round",
            name="ignored_supports",
            field=models.ManyToManyField(blank=True, related_name="+", to="placement.support"),
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("offered", models.BooleanField(default=True)),
                (
                    "affiliate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="offers",
                        to="placement.affiliate",
                    ),
                ),
                (
                    "support",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="offers",
                        to="placement.support",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="case",
            name="support_needs",
            field=models.ManyToManyField(blank=True, related_name="cases", to="placement.support"),
        ),
        migrations.CreateModel(
            name="UploadContent",
            fields=[
                (
                    "upload",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="placement.upload",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="upload",
            name="job",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="placement.job",
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="round",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="placement.round",
            ),
        ),
        migrations.CreateModel(
            name="AffiliateAlias",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("key", models.TextField(editable=False, unique=True)),
                (
                    "affiliate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="aliases",
                        to="placement.affiliate",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "affiliate aliases",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("key", ""), _negated=True),
                        name="affiliatealias_has_a_name",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="crossreference",
            constraint=models.UniqueConstraint(
                fields=("first", "second"), name="cross_reference_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="crossreference",
            constraint=models.CheckConstraint(
                condition=models.Q(("first__lt", models.F("second"))),
                name="cross_reference_in_order",
            ),
        ),
        migrations.AddIndex(
            model_name="member",
            index=models.Index(fields=["employed", "age"], name="placement_m_employe_fb3f26_idx"),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(fields=("case", "sequence"), name="member_once"),
        ),
        migrations.AddConstraint(
            model_name="job",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["queued", "running"])),
                fields=("round",),
                name="one_active_job_per_round",
            ),
        ),
        migrations.AddConstraint(
            model_name="job",
            constraint=models.CheckConstraint(
                condition=models.Q(("progress__lte", 100)), name="job_progress_in_percent"
            ),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.UniqueConstraint(
                fields=("round", "case"), name="case_once_in_a_round"
            ),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("undecided", True)),
                fields=("case",),
                name="case_in_one_open_round",
            ),
        ),
        migrations.AddConstraint(
            model_name="assignment",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("locked", False), ("affiliate__isnull", False), _connector="OR"
                ),
                name="lock_needs_an_affiliate",
            ),
        ),
        migrations.AddConstraint(
            model_name="ruledout",
            constraint=models.UniqueConstraint(fields=("case", "affiliate"), name="ruled_out_once"),
        ),
        migrations.AddConstraint(
            model_name="roundcapacity",
            constraint=models.UniqueConstraint(
                fields=("round", "affiliate", "service"), name="round_capacity_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="capacity",
            constraint=models.UniqueConstraint(
                fields=("fiscal_year", "affiliate", "service"), name="capacity_once_a_year"
            ),
        ),
        migrations.AddConstraint(
            model_name="capacity",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("capacity", None), ("minimum__lte", models.F("capacity")), _connector="OR"
                ),
                name="minimum_within_capacity",
                violation_error_message="The yearly minimum is above the yearly capacity.",
            ),
        ),
        migrations.AddConstraint(
            model_name="capacity",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("round_maximum", None),
                    ("round_minimum__lte", models.F("round_maximum")),
                    _connector="OR",
                ),
                name="round_minimum_within_maximum",
                violation_error_message="The least per round is above the most per round.",
            ),
        ),
        migrations.AddConstraint(
            model_name="serviceneed",
            constraint=models.UniqueConstraint(fields=("case", "service"), name="need_once"),
        ),
        migrations.AddConstraint(
            model_name="statedlink",
            constraint=models.UniqueConstraint(fields=("case", "number"), name="stated_link_once"),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.CheckConstraint(
                condition=models.Q(("min_fill__gte", 0), ("min_fill__lte", models.F("max_fill"))),
                name="round_fill_in_order",
                violation_error_message="The minimum fill is above the maximum fill.",
            ),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("approved_by", None), ("status", "draft"), ("submitted_by", None)),
                    models.Q(
                        ("approved_by", None),
                        ("status", "submitted"),
                        ("submitted_by__isnull", False),
                    ),
                    models.Q(
                        ("approved_by__isnull", False),
                        ("frozen__isnull", False),
                        ("status", "approved"),
                    ),
                    _connector="OR",
                ),
                name="round_status_has_its_people",
            ),
        ),
        migrations.AddConstraint(
            model_name="offer",
            constraint=models.UniqueConstraint(fields=("affiliate", "support"), name="offer_once"),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                fields=["fiscal_year", "status"], name="placement_c_fiscal__3f2fe1_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(fields=["nationality"], name="placement_c_nationa_2ee0a1_idx"),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.CheckConstraint(
                condition=models.Q(("number", ""), _negated=True), name="case_has_a_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("children__gt", 0), ("adults__gt", 0), ("seniors__gt", 0), _connector="OR"
                ),
                name="case_has_people",
                violation_error_message="A family needs at least one person.",
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("affiliate", None), ("fiscal_year", None), ("status", "waiting")),
                    models.Q(
                        ("affiliate__isnull", False),
                        ("fiscal_year__isnull", False),
                        ("status__in", ["placed", "arrived"]),
                    ),
                    ("status", "cancelled"),
                    _connector="OR",
                ),
                name="case_status_matches_place",
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.CheckConstraint(
                condition=models.Q(("arrived_on", None), ("status", "arrived"), _negated=True),
                name="arrival_has_a_date",
            ),
        ),
    ]
