cil_add_script_test(explain test_page.py)
