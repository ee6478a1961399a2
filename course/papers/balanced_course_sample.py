"""A paper with which the students of the twelve-week course can practise for its exam.

It shares no question with that exam or its resit.
"""

from course.papers.data_and_maintenance import censored, replace_early, trend
from course.papers.system_reliability import proof_test, spare, tree, two_designs, wear

QUESTIONS = [wear, censored, spare, tree, proof_test, trend, replace_early, two_designs]
