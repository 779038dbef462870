pleat_add_tests(exchange_tests exchange_test.cpp LIBRARIES pleat::pleat)
