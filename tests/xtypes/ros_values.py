"""Prints each default and each constant of a .msg file as ROS 2 reads it: a name, and then the value in JSON."""

import json
import math
import sys

from rosidl_adapter.parser import parse_message_file


def plain(value: object) -> object:
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return value


message = parse_message_file("package", sys.argv[1])
for field in message.fields:
    if field.default_value is not None:
        print(field.name, json.dumps(plain(field.default_value)))
for constant in message.constants:
    print(constant.name, json.dumps(plain(constant.value)))
