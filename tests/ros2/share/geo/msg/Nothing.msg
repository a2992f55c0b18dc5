# A message without fields.
