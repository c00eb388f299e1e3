package auth_test

func init() { routes[person] += "\nGET /api/v1/users/{userId}/contactpersons/{id}/picture" }
