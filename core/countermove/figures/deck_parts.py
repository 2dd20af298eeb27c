"""What a user chooses about a deck: which parts of its story to keep, and its template."""

from dataclasses import dataclass

TITLE, RECOMMENDATION, WHY, OPTIONS = "Title", "The recommendation", "Why", "The options"
HOLDS, WORST_OFF, ASSUMED, APPENDIX = "Does it hold?", "Who is worst off", "What was assumed", "Appendix"
PARTS = (TITLE, RECOMMENDATION, WHY, OPTIONS, HOLDS, WORST_OFF, ASSUMED, APPENDIX)
MOST_MEGABYTES = 50


@dataclass(frozen=True)
class Template:
    name: str
    # A PowerPoint file with no slides.
    content: bytes
