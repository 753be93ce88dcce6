# Each upper plan is scored with its best lower answer.
mode: nested
