wstring text
wstring<=3[] words ["é"]
