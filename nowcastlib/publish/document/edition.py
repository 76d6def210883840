"""What the compendium's title page says. The date is the release's, so that a rerun changes nothing."""

VERSION = "1.2.0"
DATE = "21 December 2026"
TITLE = "Nowcasting GDP: two papers, replicated and audited"
SUBTITLE = (
    "On Coverdale's “nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R”, and "
    "Assunção and Fernandes's “Nowcasting GDP: An Application to Portugal”"
)
